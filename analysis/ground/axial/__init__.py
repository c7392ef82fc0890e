"""The capacity of piles and piers under load along their axis."""
