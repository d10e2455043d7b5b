#!/usr/bin/env python
from compliance.config.cli import main

if __name__ == "__main__":
    main()
