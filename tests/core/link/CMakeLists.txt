iolab_c_test(coding)
