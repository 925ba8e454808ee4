iolab_c_test(file)
iolab_c_test(junit)
iolab_c_test(parse)
iolab_c_test(utf8)
