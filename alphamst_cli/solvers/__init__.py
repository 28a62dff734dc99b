"""`solve`, `bound` and the algorithms behind them."""
