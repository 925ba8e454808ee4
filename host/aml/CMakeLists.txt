target_sources(iolab PRIVATE
  attachments.c
  batch.c
  caex.c
  container.c
  convert.c
  iodd_facts.c
  names.c
  outline.c
  rules.c
  save.c
  schemas.c
  source.c
  text.c
  transform.c
  walk.c
)
foreach(rules common cspp gsdml iodd)
  iolab_embed(iolab iol_aml_${rules}_rules rules/${rules}.xsl)
endforeach()
