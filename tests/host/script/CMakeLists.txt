iolab_c_test(memory -Wl,--wrap=calloc,--wrap=realloc)
iolab_c_test(runner)
