"""An open document: its host, pages, triggers, actions and layers."""
