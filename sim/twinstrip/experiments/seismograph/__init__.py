"""What the experiments on seismographs share."""
