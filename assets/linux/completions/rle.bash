# The command writes its own completions, so they always match it.
eval "$(rle completions bash)"
