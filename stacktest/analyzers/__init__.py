"""The analyzer day: one logger file, and for an audit one monitor export, fill every gas and run."""
