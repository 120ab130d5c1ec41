"""`eegbands compare`: group statistics on a finished run."""
