"""What both forms of plan share: the orders, the chains of stops, string removal and the wheel of moves."""
