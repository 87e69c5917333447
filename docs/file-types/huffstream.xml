<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-huffstream">
    <comment>huffstream archive</comment>
    <generic-icon name="package-x-generic"/>
    <magic priority="60">
      <match type="big32" offset="0" value="0xF5484653"/>
    </magic>
    <glob pattern="*.hfs"/>
  </mime-type>
</mime-info>
