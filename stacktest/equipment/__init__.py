"""A firm's meter boxes, pitots, nozzles and gas cylinders."""
