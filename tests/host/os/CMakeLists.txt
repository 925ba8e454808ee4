iolab_c_test(os)
