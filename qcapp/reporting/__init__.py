"""What each result says, and its rendering to workbooks, figures and text."""
