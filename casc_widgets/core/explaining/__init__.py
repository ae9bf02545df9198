"""What a plan or a step means to a reader: sentences, circles of friends, and the frame of a map."""
