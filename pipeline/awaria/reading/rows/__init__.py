"""Tables to outage and register rows; rejections; the checks on the result."""
