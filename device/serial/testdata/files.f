wide_top.v
