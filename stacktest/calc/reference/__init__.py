"""Data: pollutants, congeners, fuels, units and conditions."""
