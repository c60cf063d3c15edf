-- One row per failure that began under observation.
from stopped where began_inside
