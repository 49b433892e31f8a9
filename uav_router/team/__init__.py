"""What vehicles say to each other, and the ways they divide goals."""
