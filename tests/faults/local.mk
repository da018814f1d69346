# What the tests of faults need.
