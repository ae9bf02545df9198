"""What a plan or a step means to a reader: sentences, reasons, and circles of friends."""
