<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>sammy</groupId>
    <artifactId>sammy-bridge</artifactId>
    <version>${revision}</version>
  </parent>
  <artifactId>sammy-client</artifactId>

  <dependencies>
    <dependency>
      <groupId>net.sf.py4j</groupId>
      <artifactId>py4j</artifactId>
      <version>0.10.9.9</version>
    </dependency>
  </dependencies>
</project>
