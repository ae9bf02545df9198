"""The kinds of question, how each is marked, and the widgets that ask them."""
