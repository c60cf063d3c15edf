"""Supply structures: from elements and blocks to reliability and cost."""
