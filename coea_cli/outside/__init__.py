"""What was made elsewhere: runs of other programs, and points as papers print them."""
