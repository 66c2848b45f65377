"""What people read: the screen summary and the HTML report."""
