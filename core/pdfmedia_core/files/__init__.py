"""File specifications (7.11): their strings, finding what they name, listing and extracting."""
