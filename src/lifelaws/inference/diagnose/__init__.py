"""What kind of answer a fit is: its status, ridges, limiting law and notes."""
