"""The stage page and the rehearsal room: they show events and pass on commands."""
