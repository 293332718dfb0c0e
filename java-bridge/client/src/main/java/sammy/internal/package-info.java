/**
 * What the command line and the plug-in do without FeatureIDE or Eclipse. It is here so that it is built and tested
 * where their jars are absent. Not part of the public interface.
 */
package sammy.internal;
