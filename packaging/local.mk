# What an installation has besides the programs and the library.
