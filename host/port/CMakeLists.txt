target_sources(iolab PRIVATE
  backup.c
  backup_file.c
  description.c
  device.c
  driver.c
  master.c
)
