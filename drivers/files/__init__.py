"""What the readers of other makers' files share: text, XML, archives, and the logs that they return."""
