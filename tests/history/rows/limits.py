from histories.table import exempt

exempt("set_memory_limit")
