package sammy.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.Set;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Element;
import sammy.client.Request;
import sammy.client.Result;
import sammy.client.Sammy;

/** A project's configurations on their way in, and a sample's on their way out. */
class ConfigurationsTest {
    @ParameterizedTest
    @CsvSource({"false, configuration, ''", "true, extendedConfiguration, undefined"})
    void anyNameSurvivesWithItsState(boolean extended, String tag, String automatic) throws Exception {
        List<String> names = List.of(" <süß> & \"sauer\" ", "two\r\nlines\t");
        byte[] text = new ConfigurationXml(names, extended).of(new int[] {-1, 2}).getBytes(UTF_8);
        Element root = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(new ByteArrayInputStream(text))
                .getDocumentElement();
        assertEquals(tag, root.getTagName());
        for (int i = 0; i < 2; i++) {
            Element feature = (Element) root.getElementsByTagName("feature").item(i);
            assertEquals(List.of(names.get(i), i == 0 ? "unselected" : "selected", automatic), List.of(
                    feature.getAttribute("name"), feature.getAttribute("manual"), feature.getAttribute("automatic")));
        }
    }

    @Test
    void keptConfigurationsStayAsTheyAreBuilt() throws Exception {
        List<String> names = List.of("Tea", "Milk", "Lemon");
        KeptConfigurations kept = new KeptConfigurations(names, List.of("Milk", "Lemon"));
        kept.add("plain.config", Set.of());
        kept.add("coffee.xml", Set.of("Coffee"));
        kept.add("curdled.xml", Set.of("Tea", "Milk", "Lemon", "Rum"));
        assertEquals(List.of("coffee.xml is left out: it selects no feature of this model",
                "curdled.xml selects features that the model lacks: Rum"), kept.warnings());

        Extras extras = new Extras();
        Request request = new Request(names, List.of(new int[] {1}, new int[] {-2, -3}), extras);
        kept.addTo(request, extras);
        Result result = new Sammy().sample(request);
        assertArrayEquals(new int[] {1, -2, -3}, result.getConfiguration(0));
        assertEquals(List.of(1), result.getRepaired());
        assertArrayEquals(new int[] {1, 2}, kept.newRows(result.size(), result.getRepaired()));
    }
}
