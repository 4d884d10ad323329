"""Changes to a show's files, made as a person would make them: in place, and with everything else left alone."""
