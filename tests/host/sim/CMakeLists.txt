iolab_c_test(wire)
