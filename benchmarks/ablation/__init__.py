"""What each rule of de-sqp is worth."""
