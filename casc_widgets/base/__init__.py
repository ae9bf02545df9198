"""What every other package needs: errors, limits, checks of arguments, phrases and the tools for kernels."""
