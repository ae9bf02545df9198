"""What lets `casc app` hold a class: a kernel for each page, and a limit on their number."""
