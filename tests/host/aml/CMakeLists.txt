iolab_c_test(library -Wl,--wrap=calloc,--wrap=realloc)
