"""Local plane waves: estimating their slopes, and filling, steering and flattening along them."""
