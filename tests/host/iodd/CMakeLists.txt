iolab_c_test(memory -Wl,--wrap=calloc,--wrap=realloc)
iolab_c_test(model)
iolab_c_test(values)
iolab_c_test(vendors)
