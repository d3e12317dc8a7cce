"""The Marshall-Olkin Gompertz distribution, in Persian."""
