"""`python -m eegbands`."""

from eegbands.cli import main

if __name__ == "__main__":
    main()
