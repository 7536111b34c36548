"""The review loop: doubtful matches go out as questions in a sheet, and the answers come back as decisions."""
