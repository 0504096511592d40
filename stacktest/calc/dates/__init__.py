"""When things are due: each rule's periods as cited data, and their arithmetic in words."""
