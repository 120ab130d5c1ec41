"""What a BIDS data set says about a recording."""
