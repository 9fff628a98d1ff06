"""What checks write their scenarios with: keys, shapes, questions."""
