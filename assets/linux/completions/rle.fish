# The command writes its own completions, so they always match it.
rle completions fish | source
