"""The widgets that several tabs share."""
