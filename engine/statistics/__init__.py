"""What a yard's records say: the estimates of Shen (1988), §11, and how a day went."""
