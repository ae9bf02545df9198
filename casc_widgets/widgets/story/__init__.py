"""The guided story that a first visit opens on."""
