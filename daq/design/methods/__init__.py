"""A module for each method, named as the method is and loaded only when a file asks for it."""

METHODS = (
    "acip-pile",
    "shale-socket",
    "grout-bond",
    "drilled-pier",
    "point-bearing",
    "compensated-foundation",
    "rock-modulus",
    "hoek-brown",
    "rock-socket",
    "side-shear-settlement",
    "end-bearing-settlement",
    "broms",
    "p-y",
)
