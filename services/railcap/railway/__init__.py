"""What several services compute with: the network, train paths and occupations as arrays."""
