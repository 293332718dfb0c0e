<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>sammy</groupId>
  <artifactId>sammy-bridge</artifactId>
  <version>${revision}</version>
  <packaging>pom</packaging>

  <properties>
    <!-- The Makefile sets this to the version in pyproject.toml. -->
    <revision>0.0.0</revision>
    <maven.compiler.release>8</maven.compiler.release>
    <maven.compiler.testRelease>17</maven.compiler.testRelease>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <!-- The folder with .mvn in it, which is this one. -->
    <dist>${maven.multiModuleProjectDirectory}/dist</dist>
    <featureide.lib>${dist}/lib</featureide.lib>
    <!-- The Python that the tests start. -->
    <sammy.python>${maven.multiModuleProjectDirectory}/../.venv</sammy.python>
  </properties>

  <modules>
    <module>client</module>
  </modules>

  <profiles>
    <profile>
      <!-- Needs FeatureIDE's jars in dist/lib, where `make bridge` puts them. -->
      <id>featureide</id>
      <modules>
        <module>featureide</module>
        <module>eclipse</module>
      </modules>
    </profile>
  </profiles>

  <dependencies>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <version>5.14.4</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-resources-plugin</artifactId>
          <version>3.3.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-compiler-plugin</artifactId>
          <version>3.14.1</version>
          <configuration>
            <failOnWarning>true</failOnWarning>
            <compilerArgs>
              <!-- `options` calls Java 8 obsolete on new JDKs; the other two judge other people's jars. -->
              <arg>-Xlint:all,-options,-path,-classfile</arg>
              <arg>-proc:none</arg>
            </compilerArgs>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-surefire-plugin</artifactId>
          <version>3.5.4</version>
          <configuration>
            <systemPropertyVariables>
              <sammy.python>${sammy.python}</sammy.python>
              <junit.jupiter.execution.timeout.default>180 s</junit.jupiter.execution.timeout.default>
            </systemPropertyVariables>
          </configuration>
        </plugin>
        <plugin>
          <artifactId>maven-jar-plugin</artifactId>
          <version>3.4.2</version>
        </plugin>
        <plugin>
          <artifactId>maven-dependency-plugin</artifactId>
          <version>3.8.1</version>
        </plugin>
        <plugin>
          <artifactId>maven-shade-plugin</artifactId>
          <version>3.6.1</version>
          <configuration>
            <createDependencyReducedPom>false</createDependencyReducedPom>
            <filters>
              <filter>
                <artifact>*:*</artifact>
                <excludes>
                  <exclude>META-INF/maven/**</exclude>
                </excludes>
              </filter>
            </filters>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
