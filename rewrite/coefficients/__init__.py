"""Private: zero tests and antiderivatives of coefficients."""
