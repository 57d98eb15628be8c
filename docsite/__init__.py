"""What turns the manual into a site, and what generates its reference from the code."""
