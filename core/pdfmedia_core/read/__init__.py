"""Reading pikepdf objects into the model. Nothing past this package sees them."""
