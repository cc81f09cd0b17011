"""Reports, labels and charts as PDF."""
