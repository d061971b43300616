// Copies jars into a folder with every entry deflated. Arguments: FOLDER JAR...
import java.io.BufferedOutputStream;
import java.nio.file.*;
import java.util.*;
import java.util.zip.*;

public class Deflate {
    public static void main(String[] arguments) throws Exception {
        for (String jar : Arrays.copyOfRange(arguments, 1, arguments.length)) {
            Path copy = Path.of(arguments[0]).resolve(Path.of(jar).getFileName());
            try (var in = new ZipFile(jar);
                    var out = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(copy)))) {
                var seen = new HashSet<String>();
                for (ZipEntry entry : Collections.list(in.entries())) {
                    if (!seen.add(entry.getName())) continue;
                    out.putNextEntry(new ZipEntry(entry.getName()));
                    in.getInputStream(entry).transferTo(out);
                }
            }
        }
    }
}
