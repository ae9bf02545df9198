"""Linear and mixed-integer programmes, solved by HiGHS so that they can be stopped."""
