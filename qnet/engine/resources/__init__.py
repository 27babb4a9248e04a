"""Services that take several channels, or channels of several pools, or keep them afterwards."""
