"""Workbooks and CSV files as rows under a header, whatever they are about."""
